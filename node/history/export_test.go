package history

const MaxPoints = maxPoints
