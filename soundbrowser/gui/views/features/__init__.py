"""The Features view: which single features tell the classes apart."""
