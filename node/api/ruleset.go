package api

func (s *Server) addRulesetRoutes(_ *listener) {}
