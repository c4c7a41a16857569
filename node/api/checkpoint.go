package api

func (s *Server) addCheckpointRoutes(_ *listener) {}
