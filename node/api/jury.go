package api

import (
	"context"
	"net/http"
	"strings"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/juror"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

// maxFilingBytes holds the largest evidence in base64, beside the other fields.
const maxFilingBytes = (juror.MaxEvidenceBytes+2)/3*4 + maxBodyBytes

var juryStatuses = map[refusal.Code]int{
	event.Malformed:      http.StatusBadRequest,
	event.TooLarge:       http.StatusRequestEntityTooLarge,
	jury.NoSuchCase:      http.StatusNotFound,
	juror.Busy:           http.StatusConflict,
	juror.WorkUnfinished: http.StatusServiceUnavailable,
}

func (s *Server) addJuryRoutes(l *listener) {
	routes := juryHandlers{s, l}
	addJSON(l, routes.cases, route{pattern: "GET /v1/jury/cases", access: anyone, cost: 50,
		id: "list-cases", summary: "List reports and appeals, newest first"})
	addJSON(l, routes.oneCase, route{pattern: "GET /v1/jury/cases/{id}", access: anyone, cost: 5,
		id: "get-case", summary: "Get a case, with its juries and their votes"})
	addJSON(l, routes.duty, route{pattern: "GET /v1/jury/duty", access: tokenHolder,
		id: "jury-duty", summary: "Say what juries ask of the node's owner"})
	addJSON(l, routes.join, route{pattern: "POST /v1/jury/join", access: tokenHolder,
		id: "jury-join", summary: "Enter draws from this node whenever its identity qualifies"})
	addJSON(l, routes.leave, route{pattern: "POST /v1/jury/leave", access: tokenHolder,
		id: "jury-leave", summary: "Stay out of later draws"})
	addJSON(l, routes.vote, route{pattern: "POST /v1/jury/vote", access: tokenHolder, status: http.StatusAccepted,
		id: "jury-vote", summary: "Seal a vote, which the node later reveals"})
	addJSON(l, routes.report, route{pattern: "POST /v1/jury/report", access: tokenHolder, maxBody: maxFilingBytes,
		id: "report", summary: "Do the work of a report, and send it"})
	addJSON(l, routes.appeal, route{pattern: "POST /v1/jury/appeal", access: tokenHolder, maxBody: maxFilingBytes,
		id: "appeal", summary: "Appeal a verdict, or the identity's revocation"})
}

type juryHandlers struct {
	server   *Server
	listener *listener
}

func juryRefused(err error) error { return refused(err, juryStatuses, http.StatusUnprocessableEntity) }

func parseCaseID(field, text string) (event.ID, error) {
	id, err := event.ParseID(strings.TrimSpace(text))
	if err != nil {
		return id, malformed("%s: %v; `repute jury cases` lists the cases", field, err)
	}
	return id, nil
}

func (h juryHandlers) duty(context.Context, *none) (duty wire.JuryDuty, err error) {
	err = h.read(func(v *rule.View) error {
		status, err := h.server.node.Juror().Status(v)
		if err != nil {
			return err
		}
		duty = wire.JuryDuty{Draw: string(status.Draw), Why: status.Why, Revoked: status.Revoked, Tasks: []wire.JuryTask{}, Reasons: jury.Reasons}
		for _, task := range status.Tasks {
			k, err := describeJuryCase(v, task.Case)
			if err != nil {
				return err
			}
			duty.Tasks = append(duty.Tasks, wire.JuryTask{Step: string(task.Step), Case: k, Vote: describeJuryVote(task.Vote)})
		}
		return nil
	})
	return duty, err
}

func (h juryHandlers) join(ctx context.Context, in *none) (wire.JuryDuty, error) {
	if err := h.server.node.Juror().Join(ctx); err != nil {
		return wire.JuryDuty{}, juryRefused(err)
	}
	return h.duty(ctx, in)
}

func (h juryHandlers) leave(ctx context.Context, in *none) (wire.JuryDuty, error) {
	if err := h.server.node.Juror().Leave(); err != nil {
		return wire.JuryDuty{}, err
	}
	return h.duty(ctx, in)
}

func (h juryHandlers) vote(ctx context.Context, in *withBody[wire.JuryBallot]) (wire.Submission, error) {
	id, err := parseCaseID("case", in.Body.Case)
	if err != nil {
		return wire.Submission{}, err
	}
	sent, err := h.server.node.Juror().Vote(ctx, id, jury.Vote{Outcome: jury.Outcome(in.Body.Outcome), Severity: in.Body.Severity})
	if err != nil {
		return wire.Submission{}, juryRefused(err)
	}
	return h.server.receipt(sent, jury.TypeCommit, h.server.node.Key()), nil
}
