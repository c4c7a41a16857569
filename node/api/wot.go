package api

func (s *Server) addWotRoutes(_ *listener) {}
