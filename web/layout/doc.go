// Package layout is the frame and design system of every page that Potluck serves to people.
//
// A page's template defines "title" and "content", and "head" if it needs more in the document's head:
//
//	{{define "title"}}{{.Name}}{{end}}
//	{{define "content"}}<section class="card"><h1>{{.Name}}</h1></section>{{end}}
//
//	var goalPage = layout.MustParse(templates, "templates/goal.html")
//
//	err := goalPage.Render(w, http.StatusOK, layout.Frame{Brand: partner.Name}, goal)
//
// The console defines "body" as well, which replaces the header and footer, and adds console.css.
//
// The server mounts [Assets] at /assets/. Pages allow no inline script or style and nothing from another
// origin, so they are built from the classes below. Light, dark, phone and print need no further markup.
//
// # Arrangement
//
// The page is one narrow column, and it and each card space their children evenly.
//
//	<div class="wide">               a child of the page with this class widens the page
//	<div class="stack">              children one above another; add "tight" or "loose"
//	<div class="row">                children side by side, wrapping; add "spread" to push them apart
//	<div class="grid">               equal columns, as many as fit
//	<div class="split">              a main and a side column, stacked on a phone; widens the page
//	<section class="card">           a raised surface; <hr> divides it
//	<img class="hero" src alt>       a cropped banner, edge to edge when first in a card
//	<details><summary>…</summary>    something seldom needed, folded away
//	class="center"                   centred text
//	class="no-print", "print-only"   for one medium only
//	class="visually-hidden"          for screen readers only
//
// # Text and figures
//
//	<header class="heading"><p class="eyebrow">Savings goal</p><h1>Title</h1><p>Summary</p></header>
//	<p class="amount">$1,250.00 <small>of $2,000.00</small></p>
//	<span class="money">$25.00</span>
//	<p class="muted">, <p class="small">
//	<p class="prose">                a user's text, with its line breaks
//	<progress value="125000" max="200000" aria-label="Raised so far"></progress>
//	<dl class="facts"><div><dt>Share</dt><dd>$25.00</dd></div><div class="total">…</div></dl>
//	<dl class="stats"><div><dt>Days left</dt><dd>12</dd></div>…</dl>
//	<p class="code">7KQ2 M9XD 4TPA</p>
//	<img class="qr" src alt>
//
// # Collections
//
//	<div class="table" tabindex="0" role="region" aria-label="Payments">
//	  <table>… <th class="number">, <td class="number"> …</table>
//	</div>
//
//	<ul class="people"><li>
//	  <span class="avatar" aria-hidden="true">A</span>
//	  <div><strong>Name</strong><p class="prose">Message</p></div>
//	  <span class="money">$25.00</span>
//	</li></ul>
//
//	<div class="empty"><h3>No gifts yet</h3><p>Share the link to get started.</p></div>
//
// # Status
//
// Badges and notices are neutral, or take one of "success", "warning", "danger" and "info".
//
//	<span class="badge success">Paid</span>
//	<div class="notice danger" role="alert"><strong>Declined.</strong> Try another card.</div>
//
// # Forms
//
//	<div class="field">
//	  <label for="email">E-mail <span class="muted">(optional)</span></label>
//	  <input id="email" type="email" aria-invalid="true" aria-describedby="email-hint email-error">
//	  <p class="hint" id="email-hint">For the receipt.</p>
//	  <p class="error" id="email-error">Enter an address.</p>
//	</div>
//
//	<div class="amount-input"><span>USD</span><input id="amount" inputmode="decimal"></div>
//
//	<fieldset class="chips">
//	  <legend>Amount</legend>
//	  <label><input type="radio" name="amount" value="25"> $25</label>
//	</fieldset>
//
//	<label class="checkbox"><input type="checkbox" name="anonymous"> Hide my name</label>
//
//	<div class="buttons">
//	  <button class="button primary">Pay</button> <a class="button" href="…">Back</a>
//	</div>
//
// A button is secondary unless it is "primary" or "danger"; "small" and "full" set its size.
// Two kinds of button need script, which the frame supplies. They are written hidden, and appear when it runs:
//
//	<div class="copy">
//	  <input readonly value="https://…" aria-label="Link to share">
//	  <button type="button" class="button" data-copy hidden>Copy</button>
//	</div>
//
//	<button type="button" class="button" data-print hidden>Print</button>
package layout
