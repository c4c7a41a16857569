package api

func (s *Server) addTrustRoutes(_ *listener) {}
