"""The `eventsourcing` package's own contract for an aggregate recorder."""

import tempfile
from pathlib import Path

from eventsourcing.tests import persistence as suites

from stackroom.store.environment import open_environment
from stackroom.store.log import recorders


class InTemporaryFolder:
    def new_path(self):
        return Path(self.enterContext(tempfile.TemporaryDirectory()), "events.mdb")

    def create_recorder(self):
        # A small map, so that the suites also make it grow.
        environment = open_environment(self.new_path(), create=True, map_bytes=1 << 16)
        self.addCleanup(environment.close)
        return self.recorder_class(environment)


class TestAggregateRecorder(InTemporaryFolder, suites.AggregateRecorderTestCase):
    recorder_class = recorders.LMDBAggregateRecorder
