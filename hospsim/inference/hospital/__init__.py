"""Calibration of a hospital, to criteria or to observed series."""

from ..request import Method, Request
from . import calipro, series_fit


def plan(request: Request) -> Method:
    method = request.choose_method("abc" if request.observed else "calipro")
    request.refuse(method, "chains", "particles")
    return series_fit.plan(request) if request.observed else calipro.plan(request)
