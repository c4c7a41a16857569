package wire

// Custody says which keys speak for an identity, and who can replace them.
// Times are Unix seconds.
type Custody struct {
	Identity    Name   `json:"identity"`
	KeyType     string `json:"key_type"`
	Fingerprint string `json:"fingerprint" doc:"Of the main key."`
	KeySince    int64  `json:"key_since"`
	Role        string `json:"role" enum:"main,active,headless,frozen" doc:"Of the key by which the identity was named."`
	Retired     bool   `json:"retired" doc:"The identity has revoked itself."`

	Devices []CustodyDevice `json:"devices"`
	Quorum  int             `json:"quorum" doc:"How many active devices must approve a high-value act."`

	Guardians       Guardians        `json:"guardians"`
	NextGuardians   *Guardians       `json:"next_guardians" doc:"A change that is waiting, or null."`
	NextGuardiansAt int64            `json:"next_guardians_at,omitempty"`
	Votes           []RecoveryVote   `json:"votes"`
	Recovery        *PendingRecovery `json:"recovery" doc:"A recovery that has its approvals and waits for an objection, or null."`
}

// CustodyDevice is a further key of an identity. Its name, endpoint, storage and
// build are its own word.
type CustodyDevice struct {
	Name         string `json:"name"`
	DID          string `json:"did"`
	Fingerprint  string `json:"fingerprint"`
	Role         string `json:"role" enum:"active,headless"`
	Endpoint     string `json:"endpoint"`
	StorageBytes int64  `json:"storage_bytes"`
	BuildDigest  string `json:"build_digest" doc:"Self-reported. It proves nothing against a liar."`
	UpdatedAt    int64  `json:"updated_at"`
}

// Guardians are identities of which any Threshold can replace a key.
type Guardians struct {
	Threshold int    `json:"threshold"`
	Members   []Name `json:"members"`
}

// RecoveryVote is a guardian's approval of a new key.
type RecoveryVote struct {
	Guardian    Name   `json:"guardian"`
	Fingerprint string `json:"fingerprint"`
	ExpiresAt   int64  `json:"expires_at"`
}

// PendingRecovery is a change of key that happens at DueAt, unless the old key objects.
type PendingRecovery struct {
	DID         string `json:"did"`
	Fingerprint string `json:"fingerprint"`
	DueAt       int64  `json:"due_at"`
}

// KeyLink is one change of an identity's main key.
type KeyLink struct {
	Number uint64 `json:"number" doc:"From 1."`
	Old    string `json:"old"`
	New    string `json:"new"`
	How    string `json:"how" enum:"rotation,recovery"`
	Height uint64 `json:"height"`
	Event  string `json:"event" doc:"The CID of the signed event that holds the new key's consent."`
}

// DeviceRequest is what a node says of itself when it asks to be a device.
type DeviceRequest struct {
	Identity     string `json:"identity"`
	Role         string `json:"role,omitempty" doc:"active or headless. A new device is headless if this is left out."`
	Name         string `json:"name,omitempty" doc:"A new device takes its key's four words if this is left out."`
	Endpoint     string `json:"endpoint,omitempty"`
	StorageBytes int64  `json:"storage_bytes,omitempty"`
}

// CustodyCode is text that a person carries from one node to another.
type CustodyCode struct {
	Code string `json:"code"`
}

// CustodyPreview says in words what using a code does.
type CustodyPreview struct {
	Kind     string `json:"kind" enum:"device,approval,recovery,revocation"`
	Identity Name   `json:"identity"`
	Summary  string `json:"summary"`
	Known    bool   `json:"known" doc:"The code is from a device that the identity has already."`
}

// IssuedCode is a code that the node's key has signed.
type IssuedCode struct {
	Code        string `json:"code"`
	Identity    Name   `json:"identity"`
	Fingerprint string `json:"fingerprint" doc:"Of the key that signed. Whoever uses the code is shown the same."`
}

// DeviceRemoval names a device by its name, fingerprint or key.
type DeviceRemoval struct {
	Device string `json:"device"`
}

// DeviceQuorum sets how many active devices must approve a high-value act.
type DeviceQuorum struct {
	Quorum int `json:"quorum"`
}

// RotationRequest asks the node to move its identity to a new key.
type RotationRequest struct {
	Type string `json:"type,omitempty" doc:"p256, ed25519 or ml-dsa-65. The type stays if this is left out."`
}

// Rotation is a rotation on its way to a block.
type Rotation struct {
	Submission
	DID string `json:"did" doc:"The new key."`
}

// GuardiansRequest names guardians. None, with a threshold of 0, turns recovery off.
type GuardiansRequest struct {
	Guardians []string `json:"guardians"`
	Threshold int      `json:"threshold"`
}

// RecoverySubject names the identity that a recovery is about.
type RecoverySubject struct {
	Identity string `json:"identity"`
}
