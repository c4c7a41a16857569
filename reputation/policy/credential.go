package policy

import (
	"fmt"
	"slices"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
)

// credentialEvidence holds the subject's anchors, whether they count or not.
type credentialEvidence []credential.Evidence

var (
	credentialsFact = &fact{name: "credentials", kind: cel.ListType(cel.StringType), read: func(s Subject) ref.Val {
		classes := slices.DeleteFunc(slices.Clone(credential.Classes), func(class string) bool { return !s.credential.has(class) })
		return types.NewStringList(types.DefaultTypeAdapter, classes)
	}}
	credentialFacts = []*fact{credentialsFact}
)

func (s *Subject) gatherCredential(v *rule.View) (err error) {
	if s.Registered {
		s.credential, err = credential.Of(v, s.Identity.Account)
	}
	return err
}

func (e credentialEvidence) has(class string) bool {
	return slices.ContainsFunc(e, func(one credential.Evidence) bool { return one.Class == class && one.Weight > 0 })
}

// everyCredential is the evidence on which a policy costs most.
func everyCredential() (e credentialEvidence) {
	for _, class := range credential.Classes {
		e = append(e, credential.Evidence{Class: class, Weight: rule.One})
	}
	return e
}

// credentialClauseOf returns the class in `"CLASS" in credentials`.
func credentialClauseOf(e ast.Expr) (string, bool) {
	if class, list, is := operandsOf(e, operators.In); is && namedFact(list) == credentialsFact {
		return quotedText(class)
	}
	return "", false
}

// checkClasses refuses a misspelt class, which under a "!" would admit everyone.
func (p *Policy) checkClasses() (mistake error) {
	ast.PreOrderVisit(p.tree.Expr(), ast.NewExprVisitor(func(e ast.Expr) {
		if class, ok := credentialClauseOf(e); ok && mistake == nil {
			if err := credential.CheckClass(class); err != nil {
				mistake = errorAt(p.tree.SourceInfo().GetStartLocation(e.ID()), "%v", err)
			}
		}
	}))
	return mistake
}

// explain words "CLASS" in credentials.
func (e credentialEvidence) explain(class string, want bool) account {
	has := e.has(class)
	reason := "the identity has no valid credential of the class " + class
	if has {
		reason = "the identity has a valid credential of the class " + class
	}
	switch {
	case has == want:
		return account{met: true, reasons: []string{reason}}
	case has:
		return account{reasons: []string{reason + "; the policy needs it to have none"}}
	}
	reasons := []string{reason + "; the policy needs one"}
	for _, one := range e {
		if one.Class == class {
			reasons = appendNew(reasons, fmt.Sprintf("the one from %s does not count: %s", one.Issuer, one.Why))
		}
	}
	return account{reasons: reasons, steps: []string{
		fmt.Sprintf("get a credential of the class %s from an accredited issuer, and put it on the chain with `repute credential anchor`", class),
	}}
}
