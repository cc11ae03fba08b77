"""JupyterLab with the course's defaults, which last for this launch and yield to the user's own settings.

Widgets talk to a kernel subshell, so that sliders answer while a long cell runs. No news is fetched.
Every cell is drawn when a lesson opens. JupyterLab's own way is to draw them in idle time, and on a slow laptop
a playing swarm leaves none: the later cells stay blank, and when the last comes it takes the focus from a slider.
The compile cache fills meanwhile, at the lowest priority and out of reach of Ctrl-C.
Each kernel runs jupyter/kernel_start.py, which tells a student who has skipped the set-up cell to run it.
"""

import os
import subprocess
import sys
from pathlib import Path

from jupyterlab.labapp import main

if __name__ == "__main__":
    our_settings = Path(__file__).with_name("jupyter")
    folders = [os.environ.get("JUPYTER_CONFIG_PATH"), str(our_settings)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    os.environ["PSO_TEACH_OWN_STARTUP"] = os.environ.get("PYTHONSTARTUP", "")  # kernel_start.py runs that too
    os.environ["PYTHONSTARTUP"] = str(our_settings / "kernel_start.py")
    if sys.platform == "win32":
        in_background: dict = {"creationflags": subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW}
    else:  # not a new session: Linux shares the processor equally between sessions, however nice they are
        in_background: dict = {"preexec_fn": lambda: os.nice(19), "process_group": 0}
    silent: dict = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    subprocess.Popen([sys.executable, "-P", "-m", "pso_teach.course.precompile"], **silent, **in_background)
    main()
