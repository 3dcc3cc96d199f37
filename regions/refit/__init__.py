"""For maintainers: fitting the shipped curves again."""
