# What comes before the first job and after the last. common.smk has the two functions.

import gc

from axisym.pipeline.snakemake_bugs import cancel_timers
from axisym.provenance.receipts import STATE


onstart:
    start()


onsuccess:
    cancel_timers()
    finish()
    gc.freeze()  # Python exits sooner if the collector need not search what is loaded.


onerror:
    cancel_timers()


# Snakemake calls no handler when there is nothing to do. So a target asks for a new file of this
# rule whenever the run must still write its manifest, give its summary or be judged as strict.
rule call_handlers:
    output:
        touch(f"{STATE}/call-handlers-{{token}}"),
    localrule: True
