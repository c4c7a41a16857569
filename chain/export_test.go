package chain

var EventsRoot = eventsRoot
