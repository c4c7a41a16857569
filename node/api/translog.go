package api

func (s *Server) addTranslogRoutes(_ *listener) {}
