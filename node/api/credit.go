package api

func (s *Server) addCreditRoutes(_ *listener) {}
