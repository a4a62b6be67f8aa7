"""The frame around every page, what the browser keeps, jobs, and the controls that write to the open case."""
