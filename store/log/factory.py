"""The persistence module: give `eventsourcing` this module's name and an `LMDB_PATH`."""

from pathlib import Path

from eventsourcing import persistence
from eventsourcing.utils import Environment, EnvType, resolve_topic

from stackroom.store.environment import open_environment
from stackroom.store.log.recorders import (
    LMDBAggregateRecorder,
    LMDBApplicationRecorder,
    LMDBProcessRecorder,
    LMDBTrackingRecorder,
)


class LMDBFactory(persistence.InfrastructureFactory[LMDBTrackingRecorder]):
    LMDB_PATH = "LMDB_PATH"

    def __init__(self, env: Environment | EnvType | None) -> None:
        super().__init__(env)
        path = self.env.get(self.LMDB_PATH)
        if not path:
            raise persistence.InfrastructureFactoryError(f"{self.LMDB_PATH} must name a file")
        self._environment = open_environment(Path(path), create=True)
        self._open = True

    def aggregate_recorder(self, purpose: str = "events") -> LMDBAggregateRecorder:
        return LMDBAggregateRecorder(self._environment, self._name(purpose))

    def application_recorder(self) -> LMDBApplicationRecorder:
        return LMDBApplicationRecorder(self._environment, self._name("events"))

    def tracking_recorder(
        self, tracking_recorder_class: type[LMDBTrackingRecorder] | None = None
    ) -> LMDBTrackingRecorder:
        topic = self.env.get(self.TRACKING_RECORDER_TOPIC)
        configured = resolve_topic(topic) if topic else LMDBTrackingRecorder
        return (tracking_recorder_class or configured)(self._environment, self._name("events"))

    def process_recorder(self) -> LMDBProcessRecorder:
        return LMDBProcessRecorder(self._environment, self._name("events"))

    def close(self) -> None:
        if self._open:
            self._open = False
            self._environment.close()

    def _name(self, purpose: str) -> str:
        """Applications that share a file keep their events apart."""
        return f"{self.env.name.lower()}.{purpose}" if self.env.name else purpose
