package server

import (
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
)

// Answer is how a call of an API went.
type Answer struct {
	ID, Method string
	// Route is as registered, or empty. Partner is a name, or empty.
	Route, Partner string
	Address        string
	Status         int
	// Failure is the message that the caller was given, if any.
	Failure    string
	Took       time.Duration
	AnsweredAt time.Time
}

// Failed reports whether the status is that of an error.
func (a Answer) Failed() bool { return a.Status >= http.StatusBadRequest }

func (e *exchange) record(c *gin.Context, took time.Duration) {
	if e.server.Record == nil || e.surface.forPeople || c.FullPath() == healthPath || c.FullPath() == readyPath {
		return
	}
	answer := Answer{
		ID: e.id, Method: c.Request.Method, Route: c.FullPath(), Partner: e.partner, Address: c.ClientIP(),
		Status: c.Writer.Status(), Took: took, AnsweredAt: time.Now(),
	}
	if e.failure != nil {
		answer.Failure = fault.From(e.failure).Message
	}
	e.server.Record(answer)
}
