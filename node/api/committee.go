package api

func (s *Server) addCommitteeRoutes(_ *listener) {}
