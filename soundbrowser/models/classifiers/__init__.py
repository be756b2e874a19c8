"""One module per kind of classifier; `soundbrowser.models.methods` lists them."""
