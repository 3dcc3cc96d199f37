"""Whether the bulk loops are vectorised: packed arithmetic in their generated code. For x86-64."""

import re
from collections.abc import Iterator
from typing import Any

from hospsim.kernels.community import binomial, flows
from hospsim.kernels.hospital import exposure, mixing
from hospsim.kernels.jit import entry_point, narrow_entry_point

_KERNELS: dict[Any, Any] = {  # each with the kind of entry point that reaches it
    **dict.fromkeys((mixing.mix, exposure.list_struck, exposure._expose_outside), narrow_entry_point),
    **dict.fromkeys((flows.take, flows.give, binomial._by_rejection), entry_point),
}


def lines() -> Iterator[str]:
    for kernel, as_entry_point in _KERNELS.items():
        alone = as_entry_point(kernel.py_func)  # Only an entry point is made into machine code.
        alone._cache.disable()
        alone.get_call_template((), {})  # compiles it for its annotated types
        (code,) = alone.inspect_asm().values()
        own = code.partition(".Lfunc_end")[0]  # its callees follow
        packed = re.findall(r"\bv?(?:add|sub|mul|div|cmp\w*|fn?m(?:add|sub)\d*)pd\b.*?([xyz]mm)", own)
        yield f"{kernel.__name__:18}{len(packed):4} packed instructions {' '.join(sorted(set(packed)))}"
