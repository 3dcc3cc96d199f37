"""The web page of `hospsim app`. It turns a form into a scenario file, and hands that to the API."""
