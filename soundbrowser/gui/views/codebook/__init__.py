"""The Codebook view: see and hear what the codebook keeps and loses."""
