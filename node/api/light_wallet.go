package api

import "slices"

// walletRoutes names the features' routes that a light node serves. Their
// handlers must use s.base, as s.node is nil there.
var walletRoutes = []string{
	"get-credits", "transfer-credits",
	"get-trust-table", "get-trust", "rate", "list-vouches", "vouch",
	"get-wot-status", "wot-declare", "wot-certify", "wot-renew", "wot-leave",

	"get-custody", "preview-custody-code", "prepare-revocation", "publish-revocation",
	"request-device", "add-device", "update-device", "remove-device", "set-device-quorum", "approve-act",
	"set-guardians", "request-recovery", "approve-recovery", "withdraw-recovery", "object-to-recovery",

	"get-commitment", "replace-commitment", "keep-commitment",

	"consent-to-sponsor", "sponsor-newcomer", "invite", "redeem-invitation", "cancel-invitation",

	"list-wallet", "show-held-credential", "hold-credential", "remove-held-credential", "anchor-held-credential",
	"present-credential", "verify-presentation", "list-anchors", "withdraw-anchor",

	"get-pool", "pool-create", "pool-accept", "pool-reject", "pool-request", "pool-withdraw", "pool-consent", "pool-link", "pool-unlink",
	"preview-pool-create", "preview-pool-accept", "preview-pool-reject", "preview-pool-request", "preview-pool-withdraw",
	"preview-pool-consent", "preview-pool-link", "preview-pool-unlink",
}

// addWallet declares the walletRoutes, as a full node declares them.
func (s lightServer) addWallet(l *listener) {
	l.skips = func(r route) bool { return !slices.Contains(walletRoutes, r.id) }
	defer func() { l.skips = nil }()
	for _, add := range []func(*listener){
		s.addCreditRoutes, s.addTrustRoutes, s.addVouchRoutes, s.addWotRoutes, s.addCustodyRoutes,
		s.addSponsorRoutes, s.addWalletRoutes, s.addCredentialRoutes, s.addPoolRoutes, s.addCommitmentRoutes,
	} {
		add(l)
	}
}
