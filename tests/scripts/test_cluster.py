"""benchexec/cluster, under a stand-in for sbatch that runs the jobs here. Needs benchexec and weald on the PATH."""
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
SBATCH = """#!/bin/bash
for option; do case $option in --array=*) array=${option#*=};; esac; done
[[ $array == *-* ]] && shares=$(seq ${array/-/ }) || shares=${array//,/ }
for share in $shares; do
    [ "$share" = "$LOST" ] || SLURM_ARRAY_TASK_ID=$share sh -c "${!#}" >/dev/null 2>&1 </dev/null
done
"""


@unittest.skipUnless(shutil.which("benchexec") and shutil.which("weald"), "needs benchexec and weald on the PATH")
class Cluster(unittest.TestCase):
    def test_a_lost_share_is_named_and_run_again_alone(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "sbatch").write_text(SBATCH)
            (folder / "sbatch").chmod(0o755)

            def cluster(*arguments, lost=""):
                environment = os.environ | {"PATH": f"{folder}:{os.environ['PATH']}", "LOST": lost}
                command = [sys.executable, ROOT / "benchexec/cluster", *arguments]
                return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)

            submit = ["submit", "the run", ROOT / "benchexec/examples.xml", "--shares=2", "--benchexec=--no-container"]
            self.assertEqual(cluster(*submit, lost="1").returncode, 0)
            self.assertIn("is not empty", cluster(*submit).stderr)
            incomplete = cluster("merge", "the run")
            self.assertEqual(incomplete.returncode, 1)
            self.assertIn("share 1 ", incomplete.stdout)
            self.assertNotIn("share 0 ", incomplete.stdout)

            first = (folder / "the run/share-0/done").stat().st_mtime_ns
            self.assertEqual(cluster("again", "the run").returncode, 0)
            self.assertEqual((folder / "the run/share-0/done").stat().st_mtime_ns, first)
            self.assertEqual(cluster("merge", "the run").returncode, 0)
            runs = ElementTree.parse(folder / "the run/examples.results.default.xml").findall("run")
            tasks = [(folder / "the run" / run.get("name")).resolve() for run in runs]
            self.assertEqual(tasks, sorted((ROOT / "examples").glob("*.yml")))
            self.assertEqual({run.find("column[@title='category']").get("value") for run in runs}, {"correct"})
            self.assertTrue(all((folder / "the run" / run.get("logfile")).is_file() for run in runs))
            self.assertTrue((folder / "the run/examples.html").is_file())
