"""What to protect so that the worst attack that remains does least, for any objective and any method of attack."""

from planar_bench.hardening.attacker import Attacker
from planar_bench.hardening.search import Plan, plan_defence

__all__ = ["Attacker", "Plan", "plan_defence"]
