"""The kinds of value that a scenario holds, each with its range."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

Number = Annotated[float, Field(strict=True, ge=-1e6, le=1e6)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=1e6)]
Positive = Annotated[float, Field(strict=True, gt=0, le=1e6)]
Probability = Annotated[float, Field(strict=True, ge=0, le=1)]
Factor = Annotated[float, Field(strict=True, ge=0, le=100)]
Days = Annotated[float, Field(strict=True, ge=0, le=36_500)]
Count = Annotated[int, Field(strict=True, ge=0, le=1_000_000)]
Switch = Annotated[bool, Field(strict=True)]

REQUIRED: Any = ...


def key(default: Any, meaning: str, **limits: Any) -> Any:
    """Declare a key. Its name carries its unit, its type its range, and a preset gives its value's source."""
    return Field(default, description=meaning, **limits)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _read_unset(cls, given: Any) -> Any:
        """TOML has no null, so "unset" takes away an optional value that a preset gave."""
        if not isinstance(given, dict):
            return given
        return {
            name: None if isinstance(value, str) and value == "unset" else value
            for name, value in given.items()
        }
