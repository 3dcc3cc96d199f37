"""The checked Scenario, and the cross-checks that warn."""
