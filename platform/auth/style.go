package auth

import (
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/platform/input"
	"potluck/platform/server"
)

// Style is a way of sending a key.
type Style struct {
	// hint completes "Send the key …".
	hint string
	// challenge is the WWW-Authenticate header of a 401, if the style has one.
	challenge string
	read      func(*gin.Context) (*credential, error)
}

type credential struct {
	secret string
	// name is the partner's name, in the style that sends it.
	name *string
}

// Basic takes HTTP Basic credentials: the partner's name and the key.
var Basic = Style{
	hint:      "with HTTP Basic authentication, as the password of the partner's name",
	challenge: `Basic realm="Potluck"`,
	read: func(c *gin.Context) (*credential, error) {
		if name, key, ok := c.Request.BasicAuth(); ok {
			return &credential{secret: strings.TrimSpace(key), name: new(strings.TrimSpace(name))}, nil
		}
		return nil, nil
	},
}

// Bearer takes the key from "Authorization: Bearer KEY".
var Bearer = Style{
	hint:      "in the header Authorization: Bearer KEY",
	challenge: `Bearer realm="Potluck"`,
	read: func(c *gin.Context) (*credential, error) {
		if scheme, key, _ := strings.Cut(c.GetHeader("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
			return &credential{secret: strings.TrimSpace(key)}, nil
		}
		return nil, nil
	},
}

// Query takes the key from a query parameter, named in any letter case.
func Query(name string) Style {
	return Style{
		hint: "as the query parameter " + name,
		read: func(c *gin.Context) (*credential, error) { return member(server.Query(c), name) },
	}
}

// HeaderOrQuery takes the key from a header or else from the query parameter of the same name.
func HeaderOrQuery(name string) Style {
	return Style{
		hint: "in the header " + name,
		read: func(c *gin.Context) (*credential, error) {
			if sent := c.Request.Header.Values(name); len(sent) > 0 {
				return &credential{secret: strings.TrimSpace(sent[0])}, nil
			}
			return member(server.Query(c), name)
		},
	}
}

// Parameter takes the key from the query or from a form or JSON body.
func Parameter(name string) Style {
	return Style{
		hint: "as the parameter " + name,
		read: func(c *gin.Context) (*credential, error) {
			if sent, err := member(server.Query(c), name); sent != nil || err != nil {
				return sent, err
			}
			parameters, err := server.Parameters(c)
			if err != nil {
				return nil, err
			}
			return member(parameters, name)
		},
	}
}

func member(parameters input.Value, name string) (*credential, error) {
	const longestSecret = 1000
	for found, value := range parameters.Members() {
		if strings.EqualFold(found, name) {
			return &credential{secret: value.Text(longestSecret)}, value.Err()
		}
	}
	return nil, nil
}
