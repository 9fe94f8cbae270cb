"""Prints what the pinned pyspark's descriptors say of the messages, enums and methods named on standard input."""
import json
import sys

import google.rpc.error_details_pb2
import google.rpc.status_pb2
from google.protobuf.descriptor import FieldDescriptor
from pyspark.sql.connect.proto import base_pb2

PACKAGE = "spark.connect."
SCALARS = {number: name[5:].lower() for name, number in vars(FieldDescriptor).items() if name.startswith("TYPE_")}


def full(name):
    return name if name.startswith("google.") else PACKAGE + name


def short(descriptor):
    return descriptor.full_name.removeprefix(PACKAGE)


def spec(field):
    named = field.message_type or field.enum_type
    return [field.number, short(named) if named else SCALARS[field.type]] + (["repeated"] if field.is_repeated else [])


pool = base_pb2.DESCRIPTOR.pool
wanted = json.load(sys.stdin)
service = base_pb2.DESCRIPTOR.services_by_name["SparkConnectService"]
found = {
    "messages": {
        name: {field.camelcase_name: spec(field) for field in pool.FindMessageTypeByName(full(name)).fields}
        for name in wanted["messages"]
    },
    "enums": {
        name: {value.name: value.number for value in pool.FindEnumTypeByName(full(name)).values}
        for name in wanted["enums"]
    },
    "methods": {method.name: [short(method.input_type), short(method.output_type)] for method in service.methods},
}
json.dump(found, sys.stdout)
