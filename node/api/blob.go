package api

func (s *Server) addBlobRoutes(_ *listener) {}
