package api

func (s *Server) addCredentialRoutes(_ *listener) {}
