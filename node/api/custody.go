package api

func (s *Server) addCustodyRoutes(_ *listener) {}
