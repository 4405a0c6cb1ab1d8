// Streamlit renders the whole page again for nearly every message of a run, three times before anything has changed.
// This keeps a run's messages, in order, until the page says that a part is complete, so each part costs one render.
// It reaches into Streamlit's front end. Where that is built otherwise it does nothing, and the page is only slower.
{
  const LONGEST_WAIT_MS = 60;

  const findConnection = () => {
    const app = document.querySelector("[data-testid=stApp]") ?? {};
    let node = app[Object.keys(app).find((key) => key.startsWith("__reactFiber"))];
    while (node && !node.stateNode?.connectionManager) node = node.return;
    return node?.stateNode.connectionManager.websocketConnection?.args;
  };

  const gathering = (deliver) => {
    const kept = [];
    let running = false;
    let timer = null;
    const release = () => {
      clearTimeout(timer);
      for (const received of kept.splice(0)) deliver(...received);
    };
    return (message, ...rest) => {
      if (message.type === "newSession") running = true;
      if (message.type === "scriptFinished") running = false;
      kept.push([message, ...rest]);
      if (!running || message.delta?.newElement?.empty) release();
      else if (kept.length === 1) timer = setTimeout(release, LONGEST_WAIT_MS);
    };
  };

  const connection = findConnection();
  if (connection?.onMessage && !connection.paced) {
    Object.assign(connection, { onMessage: gathering(connection.onMessage), paced: true });
  }
}
