package api

func (s *Server) addBundleRoutes(_ *listener) {}
