"""Calibration of a hospital, to criteria or to observed series."""

from ..request import Method, Request
from . import calipro, history_matching, series_fit
from .criteria import read_criteria
from .trials import check_free_parameters


def plan(request: Request) -> Method:
    if request.observed:
        request.refuse(request.choose_method("abc"), "chains", "particles")
        return series_fit.plan(request)
    if request.criteria is None:
        check_free_parameters(request)
    criteria = read_criteria(request)
    method = request.choose_method(*([history_matching.METHOD] if criteria.vary else []), "calipro")
    request.refuse(method, "chains", "particles", "fit_from", "fit_to")
    return (calipro if method == "calipro" else history_matching).plan(request, criteria)
