package broken

var _ = teapot
