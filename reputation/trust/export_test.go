package trust

var Settings = settingsOf
