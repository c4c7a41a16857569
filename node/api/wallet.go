package api

func (s *Server) addWalletRoutes(_ *listener) {}
