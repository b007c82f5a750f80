const reference = document.getElementById("reference");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  deepLinking: true,
  // The default would send the schema's address to an outside validator.
  validatorUrl: null,
});
