import { byId, fill, showHeader } from "./common.js";

const about = await showHeader("/");
fill(byId("no-fixture"), `Only the QA pages are served here: ${about.why_no_fixture}`);
