"""The `eventsourcing` library's own contract for a persistence module."""

import tempfile
from pathlib import Path

from eventsourcing.tests import persistence as suites
from eventsourcing.utils import Environment

from stackroom.store.environment import open_environment
from stackroom.store.log import recorders
from stackroom.store.log.factory import LMDBFactory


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


class TestApplicationRecorder(InTemporaryFolder, suites.ApplicationRecorderTestCase):
    recorder_class = recorders.LMDBApplicationRecorder

    def test_insert_subscribe(self):
        self.optional_test_insert_subscribe()


class TestTrackingRecorder(InTemporaryFolder, suites.TrackingRecorderTestCase):
    recorder_class = recorders.LMDBTrackingRecorder


class TestProcessRecorder(InTemporaryFolder, suites.ProcessRecorderTestCase):
    recorder_class = recorders.LMDBProcessRecorder


class TestNonInterleavingIds(InTemporaryFolder, suites.NonInterleavingNotificationIDsBaseCase):
    recorder_class = recorders.LMDBApplicationRecorder


class OwnTrackingRecorder(recorders.LMDBTrackingRecorder):
    pass


class TestFactory(InTemporaryFolder, suites.InfrastructureFactoryTestCase):
    def setUp(self):
        settings = {
            "PERSISTENCE_MODULE": "stackroom.store.log.factory",
            "LMDB_PATH": self.new_path(),
        }
        self.env = Environment("TestCase", {name: str(value) for name, value in settings.items()})
        super().setUp()

    def expected_factory_class(self):
        return LMDBFactory

    def expected_aggregate_recorder_class(self):
        return recorders.LMDBAggregateRecorder

    def expected_application_recorder_class(self):
        return recorders.LMDBApplicationRecorder

    def expected_tracking_recorder_class(self):
        return recorders.LMDBTrackingRecorder

    def tracking_recorder_subclass(self):
        return OwnTrackingRecorder

    def expected_process_recorder_class(self):
        return recorders.LMDBProcessRecorder
