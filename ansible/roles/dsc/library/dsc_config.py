#!/usr/bin/python

DOCUMENTATION = """
module: dsc_config
short_description: Apply a DSC v3 configuration document
description:
  - Runs C(dsc config set) on the host, with C(--what-if) in check mode.
options:
  content_base64: {description: The document's bytes., type: str}
  path: {description: The path of a document on the host., type: path}
  bundle: {description: The path of a bundle that has been copied to the host., type: path}
  signature_base64: {description: The signature of the content or of the bundle., type: str}
  parameters: {description: The document's parameters. They go to dsc on stdin., type: dict, default: {}}
  executable: {description: The dsc program., type: path, default: dsc}
  timeout: {description: The seconds that one operation on a resource may take., type: float}
  parallel: {description: How many instances may run at a time., type: int}
  document_id: {description: What the lock and the journal know the document by., type: str}
  lock_timeout: {description: The seconds to wait for another set of the document., type: float}
  journal: {description: The path of a journal on the host., type: path}
  fail_on_drift: {description: Test each changed instance again., type: bool, default: false}
  stop_on_restart: {description: End the run after an instance that needs the system restarted., type: bool, default: false}
  only: {description: Run the instances that match and what they need., type: list, elements: str, default: []}
  skip: {description: Leave out the instances that match., type: list, elements: str, default: []}
  earlier: {description: What had changed before the reboot that this run follows., type: dict, default: {}}
attributes:
  check_mode: {support: full, description: Runs a what-if.}
  diff_mode: {support: full, description: Shows each changed instance before and after.}
"""

RETURN = """
changes: {description: 'The name, type, changed properties and effect of each changed instance.', type: list, returned: success}
restart_required: {description: The restarts that the resources ask for., type: list, returned: success}
stopped_for_restart: {description: The run has ended early for a restart., type: bool, returned: success}
outputs: {description: The document's outputs. A what-if has none., type: dict, returned: success}
"""

import base64
import json
import os

from ansible.module_utils.basic import AnsibleModule

DRIFT_EXIT_CODE = 8
RESTART_EXIT_CODE = 11
NOT_SHOWN = "NOT_LOGGING_PARAMETER"


def read_effect(instance):
    """What a set did or would do that its states do not show: `runs`, `failed` or `unknown`."""
    return instance.get("metadata", {}).get("dsc-bridge", {}).get("effect")


def list_changes(results):
    """Yields each changed instance, with its states, from within groups, includes and adapters too."""
    for instance in results:
        result = instance["result"]
        if isinstance(result, list):
            yield from list_changes(result)
            continue
        before, after = result.get("beforeState"), result.get("afterState")
        if isinstance(after, list):
            yield from list_changes(after)
        elif instance["type"].lower() == "microsoft.dsc/powershell" and not read_effect(instance):
            for old, new in zip(before["resources"], after["result"]):
                if new.get("changedProperties"):
                    yield new, new["changedProperties"], old["properties"], new["properties"]
        elif result.get("changedProperties") or read_effect(instance):
            yield instance, result["changedProperties"] or [], before, after


def describe_change(instance, names):
    effect = read_effect(instance)
    return {"name": instance["name"], "type": instance["type"], "properties": names, **({"effect": effect} if effect else {})}


def describe_diff(instance, names, before, after):
    header = "%s (%s)" % (instance["name"], instance["type"])
    if read_effect(instance):
        return {"prepared": "%s: %s\n" % (header, instance["metadata"]["dsc-bridge"]["message"])}
    shown = [name for name in names if (name in before or name in after) and name.lower() != "reasons"]
    return {
        "before_header": header,
        "after_header": header,
        "before": {name: before.get(name) for name in shown},
        "after": {name: after.get(name) for name in shown},
    }


def write_file(path, content_base64):
    with open(path, "wb") as file:
        file.write(base64.b64decode(content_base64))


def place_document(module):
    if module.params["path"]:
        return module.params["path"]
    path = module.params["bundle"] or os.path.join(module.tmpdir, "document.dsc.yaml")
    if not module.params["bundle"]:
        write_file(path, module.params["content_base64"])
    if module.params["signature_base64"]:
        write_file(path + ".sig", module.params["signature_base64"])
    elif os.path.exists(path + ".sig"):
        os.remove(path + ".sig")
    return path


def run_dsc(module, document, *operation):
    parameters, timeout = module.params["parameters"], module.params["timeout"]
    command = [module.params["executable"], "--trace-format", "plaintext", "--progress-format", "none", "config"]
    command += ["--parameters-file", "-"] if parameters else []
    command += [*operation, "--file", document, "--output-format", "json"]
    command += ["--timeout", str(timeout)] if timeout else []
    command += [] if module.params["parallel"] is None else ["--parallel=%d" % module.params["parallel"]]
    command += ["--%s=%s" % (name, pattern) for name in ("only", "skip") for pattern in module.params[name]]
    # Each value is wrapped, or an object that has a key `value` of its own would be taken for a wrapper.
    stdin = json.dumps({"parameters": {name: {"value": value} for name, value in parameters.items()}})
    return module.run_command(command, data=stdin if parameters else None, expand_user_and_vars=False)


def list_set_flags(module):
    params = module.params
    valued = ("document_id", "lock_timeout", "journal")
    flags = ["--%s=%s" % (name.replace("_", "-"), params[name]) for name in valued if params[name] is not None]
    if module.check_mode:
        return flags + ["--what-if"]
    return flags + ["--" + name.replace("_", "-") for name in ("fail_on_drift", "stop_on_restart") if params[name]]


def stop_masking(module):
    """Gives the arguments as they may be shown, and leaves all other masking to dsc.

    Only dsc knows which parameters are secure. Ansible would mask the values of all, wherever they occur.
    """
    module.no_log_values.clear()
    hidden = {name: NOT_SHOWN for name in ("content_base64", "parameters") if module.params[name]}
    return {"module_args": dict(module.params, **hidden)}


def main():
    module = AnsibleModule(
        argument_spec={
            "content_base64": {"type": "str", "no_log": True},
            "path": {"type": "path"},
            "bundle": {"type": "path"},
            "signature_base64": {"type": "str"},
            "parameters": {"type": "dict", "default": {}, "no_log": True},
            "executable": {"type": "path", "default": "dsc"},
            "timeout": {"type": "float"},
            "parallel": {"type": "int"},
            "document_id": {"type": "str"},
            "lock_timeout": {"type": "float"},
            "journal": {"type": "path"},
            "fail_on_drift": {"type": "bool", "default": False},
            "stop_on_restart": {"type": "bool", "default": False},
            "earlier": {"type": "dict", "default": {}},
            "only": {"type": "list", "elements": "str", "default": []},
            "skip": {"type": "list", "elements": "str", "default": []},
        },
        supports_check_mode=True,
    )
    if sum(bool(module.params[name]) for name in ("content_base64", "path", "bundle")) != 1:
        module.fail_json(msg="Give one of dsc_document, dsc_remote_document and dsc_bundle, and a document that is not empty.")
    document = place_document(module)

    # A resource may act without a change in the state that it reports, and only a test beforehand shows that. A
    # test that fails decides nothing, since the set may first install what it lacked.
    has_drift = run_dsc(module, document, "test", "--fail-on-drift")[0] == DRIFT_EXIT_CODE
    code, stdout, stderr = run_dsc(module, document, "set", *list_set_flags(module))
    invocation = stop_masking(module)
    if code not in (0, RESTART_EXIT_CODE):
        module.fail_json(msg="dsc failed with exit code %d:\n%s" % (code, stderr.strip()), invocation=invocation)
    if stderr.strip():
        module.warn(stderr.strip())

    result = json.loads(stdout)
    changes = list(list_changes(result["results"]))
    earlier = module.params["earlier"]
    module.exit_json(
        changed=has_drift or bool(changes) or earlier.get("changed", False),
        changes=earlier.get("changes", []) + [describe_change(instance, names) for instance, names, _, _ in changes],
        restart_required=result["executionInformation"].get("restartRequired", []),
        stopped_for_restart=code == RESTART_EXIT_CODE,
        outputs=result.get("outputs", {}),
        invocation=invocation,
        **({"diff": [describe_diff(*change) for change in changes]} if module._diff else {})
    )


if __name__ == "__main__":
    main()
