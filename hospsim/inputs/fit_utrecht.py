"""Another name for `python -m hospsim.regions.refit.utrecht`."""

if __name__ == "__main__":
    import runpy

    runpy.run_module("hospsim.regions.refit.utrecht", run_name="__main__")
