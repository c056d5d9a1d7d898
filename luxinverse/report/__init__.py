"""The papers to hand over: schedule, plans and the HTML report."""
