"""From descriptions to points. `soundbrowser.models.space_types` lists the spaces."""
