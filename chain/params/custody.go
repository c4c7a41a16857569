package params

// Custody holds the constants of devices, approvals and recovery.
type Custody struct {
	CustodyIntervalSeconds int64 `json:"custody_interval_seconds"`
	CustodySavings         int64 `json:"custody_savings"`
	KeyConsentSeconds      int64 `json:"key_consent_seconds"`

	MaxDevices         int64 `json:"max_devices"`
	ApprovalSeconds    int64 `json:"approval_seconds"`
	ApprovalsPerDevice int64 `json:"approvals_per_device"`

	MaxGuardians            int64 `json:"max_guardians"`
	GuardianDelaySeconds    int64 `json:"guardian_delay_seconds"`
	RecoveryApprovalSeconds int64 `json:"recovery_approval_seconds"`
	RecoveryDelaySeconds    int64 `json:"recovery_delay_seconds"`
	RecoverySweep           int64 `json:"recovery_sweep"`
}

var custodySettings = []setting{
	{"custody_interval_seconds", func(p *Params) *int64 { return &p.CustodyIntervalSeconds }, 3600, 2, 1, year},
	{"custody_savings", func(p *Params) *int64 { return &p.CustodySavings }, 20, 20, 1, 1000},
	{"key_consent_seconds", func(p *Params) *int64 { return &p.KeyConsentSeconds }, 7 * day, 3600, 1, year},
	{"max_devices", func(p *Params) *int64 { return &p.MaxDevices }, 16, 16, 0, 32},
	{"approval_seconds", func(p *Params) *int64 { return &p.ApprovalSeconds }, day, 600, 1, year},
	{"approvals_per_device", func(p *Params) *int64 { return &p.ApprovalsPerDevice }, 4, 4, 1, 8},
	{"max_guardians", func(p *Params) *int64 { return &p.MaxGuardians }, 16, 16, 0, 32},
	{"guardian_delay_seconds", func(p *Params) *int64 { return &p.GuardianDelaySeconds }, 7 * day, 60, 1, year},
	{"recovery_approval_seconds", func(p *Params) *int64 { return &p.RecoveryApprovalSeconds }, 7 * day, 600, 1, year},
	{"recovery_delay_seconds", func(p *Params) *int64 { return &p.RecoveryDelaySeconds }, 3 * day, 20, 1, year},
	{"recovery_sweep", func(p *Params) *int64 { return &p.RecoverySweep }, 20, 20, 1, 100},
}
