package api

func (s *Server) addVouchRoutes(_ *listener) {}
