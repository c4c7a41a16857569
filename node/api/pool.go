package api

func (s *Server) addPoolRoutes(_ *listener) {}
