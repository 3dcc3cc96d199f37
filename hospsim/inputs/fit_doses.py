"""Another name for `python -m hospsim.regions.refit.doses`."""

if __name__ == "__main__":
    import runpy

    runpy.run_module("hospsim.regions.refit.doses", run_name="__main__")
