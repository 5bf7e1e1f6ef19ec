package api

import (
	"errors"
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/auth"
	"potluck/platform/fault"
	"potluck/platform/ledger"
)

type errorBody struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

var codes = map[string]string{
	giftcard.ErrTooLow.Code:          "C101",
	giftcard.ErrTooHigh.Code:         "C102",
	giftcard.ErrDateOrder.Code:       "C100",
	ledger.ErrInsufficientFunds.Code: "T101",
	ledger.ErrInactive.Code:          "T102",
}

// fail answers a business rule's refusal with 403 and a code, and any other failure with no code.
func fail(c *gin.Context, failure *fault.Error) {
	if failure.Kind != fault.Refused {
		c.JSON(failure.Kind.Status(), errorBody{Message: failure.Message})
		return
	}
	code, known := codes[failure.Code]
	switch {
	case errors.Is(failure, giftcard.ErrDateOrder) && giftcard.DialectSetting.Of(auth.Partner(c)) == giftcard.Oscar:
		c.JSON(http.StatusBadRequest, errorBody{Message: failure.Message})
		return
	case known:
	case slices.Contains([]string{accountsPath, batchesPath, importsPath}, c.FullPath()):
		code = "C100"
	default:
		code = "T100"
	}
	c.JSON(http.StatusForbidden, errorBody{code, failure.Message})
}
