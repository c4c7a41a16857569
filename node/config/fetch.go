package config

// fetchOptions let a node follow the addresses in credentials.
var fetchOptions = []Option{
	{
		Name: "fetch", Kind: Switch, Usage: "fetch did:web documents and status lists from the internet to check credentials",
		set: func(s *Settings, v string) error { return parseSwitch(v, &s.Fetch.Public) },
	},
	{
		Name: "fetch-private", Kind: Switch, Usage: "as --fetch, and from private, loopback and link-local addresses too",
		set: func(s *Settings, v string) error { return parseSwitch(v, &s.Fetch.Private) },
	},
}
