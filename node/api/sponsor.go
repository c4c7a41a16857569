package api

func (s *Server) addSponsorRoutes(_ *listener) {}
