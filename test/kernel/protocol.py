"""Project Jupyter's own tests of a kernel, and the parts of the messaging specification that they leave out."""

import unittest

import jupyter_kernel_test
import zmq
from jupyter_client.manager import start_new_kernel
from jupyter_client.session import Session

PATIENCE_S = 120
WAIT = "await new Promise((done) => setTimeout(done, 1500));"


class Standard(jupyter_kernel_test.KernelTests):
    kernel_name = "tslab"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = "console.log('hello, world')"
    code_stderr = "console.error('oops')"
    completion_samples = [{"text": "Math.hypo", "matches": {"hypot"}}]
    complete_code_samples = ["1", "const a = [1,\n2];"]
    incomplete_code_samples = ["f(1,", "if (true) {"]
    invalid_code_samples = ["const = 1;"]
    code_generate_error = "throw new Error('no')"
    code_execute_result = [{"code": "6 * 7", "result": "42"}, {"code": "[1, 2]", "result": "[ 1, 2 ]"}]
    code_display_data = [{"code": "import { display } from 'tslab'; display.html('<b>a</b>');", "mime": "text/html"}]
    code_history_pattern = "6 ? 7*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "Math.hypot"
    code_clear_output = "console.clear()"
    # The pager is a deprecated payload, which this kernel does not send.
    test_pager = None

    @classmethod
    def setUpClass(cls):
        cls.km, cls.kc = start_new_kernel(kernel_name="tslab", startup_timeout=PATIENCE_S)
        # The suite allows 15 s, and the first check of types may take longer on a busy machine.
        cls.kc.execute_interactive("1;", store_history=False, output_hook=lambda _: None, timeout=PATIENCE_S)

    def replies(self, *ids):
        """The replies to these requests, and all that was published until the last of them was done."""
        replies, published = {}, []
        while len(replies) < len(ids):
            reply = self.kc.get_shell_msg(timeout=PATIENCE_S)
            if reply["parent_header"]["msg_id"] in ids:
                replies[reply["parent_header"]["msg_id"]] = reply["content"]
        while True:
            message = self.kc.get_iopub_msg(timeout=PATIENCE_S)
            parent = message["parent_header"].get("msg_id")
            if parent in ids:
                state = message["content"].get("execution_state")
                published.append((ids.index(parent), state or message["msg_type"]))
                if (parent, state) == (ids[-1], "idle"):
                    return [replies[each] for each in ids], published

    def statuses(self, *ids):
        return [reply["status"] for reply in self.replies(*ids)[0]]

    def test_it_is_not_idle_while_a_cell_runs_even_after_tab(self):
        ids = self.kc.execute(WAIT), self.kc.complete("Math.hypo"), self.kc.execute("1")
        self.kc.control_channel.send(self.kc.session.msg("kernel_info_request", {}))
        self.assertEqual(self.kc.get_control_msg(timeout=PATIENCE_S)["content"]["status"], "ok")
        first = [(0, "busy"), (0, "execute_input"), (0, "idle")]
        last = [(2, "busy"), (2, "execute_input"), (2, "execute_result"), (2, "idle")]
        self.assertEqual(self.replies(*ids)[1], [*first, (1, "busy"), (1, "idle"), *last])

    def test_a_failure_aborts_the_waiting_cells_but_no_later_one(self):
        ids = self.kc.execute("throw 1"), self.kc.execute("1"), self.kc.complete("Math.hypo"), self.kc.execute("2")
        self.assertEqual(self.statuses(*ids), ["error", "aborted", "ok", "aborted"])
        self.kc.execute("throw 1", reply=True, timeout=PATIENCE_S)
        self.assertEqual(self.statuses(self.kc.execute("1")), ["ok"])

    def test_some_failures_abort_nothing(self):
        ids = self.kc.execute("throw 1", stop_on_error=False), self.kc.execute("throw 1", silent=True)
        self.assertEqual(self.statuses(*ids, self.kc.execute("1")), ["error", "error", "ok"])

    def test_only_stored_cells_are_counted_and_remembered(self):
        ids = self.kc.execute("'a'"), self.kc.execute("'b'", store_history=False), self.kc.execute("'c'")
        (a, b, c, history), _ = self.replies(*ids, self.kc.history(hist_access_type="tail", n=2, output=True))
        count = a["execution_count"]
        self.assertEqual([b["execution_count"], c["execution_count"]], [count, count + 1])
        self.assertEqual(history["history"], [[1, count, ["'a'", "a"]], [1, count + 1, ["'c'", "c"]]])

    def test_user_expressions(self):
        request = self.kc.execute("const six = 6;", user_expressions={"good": "six * 7", "bad": "seven"})
        (reply,), published = self.replies(request)
        self.assertEqual(reply["user_expressions"]["good"]["data"], {"text/plain": "42"})
        self.assertEqual(reply["user_expressions"]["bad"]["status"], "error")
        self.assertEqual([kind for _, kind in published], ["busy", "execute_input", "idle"])

    def test_the_cursor_counts_code_points(self):
        code = "const 𝜃𝜃 = 1; Math.hypo"
        (completed, inspected), _ = self.replies(self.kc.complete(code), self.kc.inspect(f"{code}t(𝜃𝜃)", len(code) - 4))
        self.assertEqual(completed["matches"], ["hypot"])
        self.assertEqual(code[completed["cursor_start"] : completed["cursor_end"]], "hypo")
        self.assertIn("square root of the sum", inspected["data"]["text/plain"])

    def test_the_version_is_the_checkers(self):
        ids = self.kc.kernel_info(), self.kc.execute("", user_expressions={"v": "require('tslab').versions.typescript"})
        (info, reply), _ = self.replies(*ids)
        self.assertEqual(info["language_info"]["version"], reply["user_expressions"]["v"]["data"]["text/plain"])

    def test_an_unknown_or_wrongly_signed_message_runs_and_prints_nothing(self):
        earlier = self.kc.execute("let wasRun = false;")
        self.kc.shell_channel.send(self.kc.session.msg("unheard_of_request", {}))
        Session(key=b"another key").send(self.kc.shell_channel.socket, "execute_request", {"code": "wasRun = true"})
        (_, reply), published = self.replies(earlier, self.kc.execute("", user_expressions={"v": "wasRun"}))
        self.assertEqual(reply["user_expressions"]["v"]["data"], {"text/plain": "false"})
        self.assertNotIn("stream", [kind for _, kind in published])

    def test_the_heart_beats_while_a_cell_computes(self):
        request = self.kc.execute("console.log('started'); for (;;);")
        while self.kc.get_iopub_msg(timeout=PATIENCE_S)["msg_type"] != "stream":
            pass
        with zmq.Context.instance().socket(zmq.REQ) as socket:
            socket.connect(f"tcp://{self.km.ip}:{self.km.hb_port}")
            socket.send(b"ping")
            answer = socket.recv() if socket.poll(1000 * PATIENCE_S) else None
        self.km.interrupt_kernel()
        self.assertEqual((answer, self.statuses(request)), (b"ping", ["error"]))

    def test_it_shuts_down_by_itself_although_a_timer_is_left(self):
        manager, client = start_new_kernel(kernel_name="tslab", startup_timeout=PATIENCE_S)
        try:
            client.execute("void setInterval(() => {}, 1000);", reply=True, timeout=PATIENCE_S)
            reply = client.shutdown(restart=True, reply=True, timeout=PATIENCE_S)
            self.assertEqual(reply["content"], {"status": "ok", "restart": True})
            self.assertEqual(manager.provisioner.process.wait(PATIENCE_S), 0)
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)


if __name__ == "__main__":
    unittest.main()
