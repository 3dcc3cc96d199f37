"""Another name for `python -m hospsim.regions.refit.admissions`."""

if __name__ == "__main__":
    import runpy

    runpy.run_module("hospsim.regions.refit.admissions", run_name="__main__")
