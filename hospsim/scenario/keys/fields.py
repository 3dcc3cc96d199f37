"""The kinds of value that a scenario holds, each with its range."""

from operator import attrgetter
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

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """Keep the tighter of a key's own limit and its type's; pydantic would apply only the last."""
        for field in cls.model_fields.values():
            for bound, tightest in (("ge", max), ("le", min)):
                if rules := [rule for rule in field.metadata if hasattr(rule, bound)]:
                    others = [rule for rule in field.metadata if not hasattr(rule, bound)]
                    field.metadata = [*others, tightest(rules, key=attrgetter(bound))]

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
