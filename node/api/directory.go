package api

func (s *Server) addDirectoryRoutes(_ *listener) {}
