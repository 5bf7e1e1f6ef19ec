// Starts Amazon Pay's button with the options that the server signed.
const place = document.getElementById("provider-button");
if (window.amazon) {
  window.amazon.Pay.renderButton("#provider-button", JSON.parse(place.dataset.options));
} else {
  document.getElementById("provider-missing").hidden = false;
}
