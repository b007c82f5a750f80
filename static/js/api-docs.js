const reference = document.getElementById("reference");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  deepLinking: true,
  // Folded, every subject fits one screen.
  docExpansion: "none",
  // The default would send the schema's address to an outside validator.
  validatorUrl: null,
});
