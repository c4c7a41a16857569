package anonymous

import "context"

// Mirror is one round of Run.
func (s *Service) Mirror(ctx context.Context) error { return s.mirror(ctx) }
