package api

func (s *Server) addJuryRoutes(_ *listener) {}
