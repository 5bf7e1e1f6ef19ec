"use strict";

{
  const reference = document.getElementById("reference");
  SwaggerUIBundle({ domNode: reference, url: reference.dataset.url, deepLinking: true, validatorUrl: null, defaultModelsExpandDepth: 0 });
}
