"""Calibration of a hospital, to criteria or to observed series."""

from ...scenario.named_waves import is_seasonal
from ..request import Method, Request
from . import calipro, history_matching, series_fit, set_by_set
from .criteria import read_criteria
from .trials import check_free_parameters


def plan(request: Request) -> Method:
    if request.observed:
        request.refuse(request.choose_method("abc"), "chains", "particles")
        return series_fit.plan(request)
    if request.criteria is None and not is_seasonal(request.scenario.settings):
        check_free_parameters(request)
    criteria = read_criteria(request)
    suited = {
        set_by_set.METHOD: any(each.fits for each in criteria.criteria),
        history_matching.METHOD: criteria.vary,
    }
    method = request.choose_method(*(name for name, suits in suited.items() if suits), "calipro")
    request.refuse(method, "chains", "particles", "fit_from", "fit_to")
    plans = {
        "calipro": calipro.plan,
        history_matching.METHOD: history_matching.plan,
        set_by_set.METHOD: set_by_set.plan,
    }
    return plans[method](request, criteria)
