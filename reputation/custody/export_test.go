package custody

func (a Act) Code() string { return a.code() }
