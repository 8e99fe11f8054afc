import { errorText } from '../../component/errors.ts'
import { memoryNeeds } from '../memory-needs.ts'
import { usableCores } from './cores.ts'
import { type Program, type Task, Thread } from './thread.ts'

/** A worker holds this many tasks, so that it stays busy while the main thread does one of its own, or writes. */
const MOST_TASKS_EACH = 5

/** Shares tasks between the workers and the main thread, which does one in each turn of its event loop. */
class Pool {
  readonly cores = usableCores()
  #threads: Thread[] = []
  #queue: Task[] = []
  #hasTurnComing = false

  /** Starts the first worker, so that it is ready by the time that there are tasks for it. */
  prepare(program: Program): void {
    if (this.#threads.length === 0) this.#startThread(program)
    for (const thread of this.#threadsFor(program)) thread.learn(program)
  }

  add(tasks: readonly Task[]): void {
    for (const task of tasks) this.#queue.push(task)
    this.#handOut()
  }

  /** Drops the program and its tasks. */
  remove(program: Program): void {
    for (const thread of this.#threads) thread.forget(program)
    for (const task of this.#queue) if (task.program === program) task.cancel()
    this.#queue = this.#queue.filter((task) => task.program !== program)
  }

  #threadsFor(program: Program): Thread[] {
    return this.#threads.slice(0, program.workers)
  }

  #startThread(program: Program): void {
    if (this.#threads.length >= program.workers) return
    try {
      const thread: Thread = new Thread({
        changed: (undone) => this.#takeBack(undone),
        ended: () => {
          this.#threads = this.#threads.filter((other) => other !== thread)
        },
      })
      this.#threads.push(thread)
      memoryNeeds.wantsRoom = true
      thread.learn(program)
    } catch (error) {
      program.refused(errorText(error))
    }
  }

  #takeBack(undone: readonly Task[]): void {
    for (const task of undone) task.staysHere = true
    this.#queue.unshift(...undone)
    this.#handOut()
  }

  #handOut(): void {
    for (let index = 0; index < this.#queue.length && this.#threads.some(hasRoom); ) {
      if (this.#offer(this.#queue[index] as Task)) this.#queue.splice(index, 1)
      else index++
    }
    if (this.#hasTurnComing || this.#queue.length === 0) return
    this.#hasTurnComing = true
    setImmediate(() => this.#takeTurn())
  }

  /** No worker gets more than is left for the main thread, so all finish together and a lone task never crosses. */
  #offer(task: Task): boolean {
    if (task.staysHere) return false
    const able = this.#threadsFor(task.program).filter((thread) => thread.canRun(task.program))
    const [freest] = able.sort((a, b) => a.load - b.load)
    if (!freest || !hasRoom(freest) || freest.load + 1 >= this.#queue.length) return false
    try {
      freest.run(task)
      return true
    } catch {
      task.staysHere = true
      return false
    }
  }

  #takeTurn(): void {
    this.#hasTurnComing = false
    const task = this.#queue.shift()
    if (!task) return
    if (this.#queue.length > 0) this.#reinforce(task.program)
    task.runHere()
    this.#handOut()
  }

  /** Work is waiting, so adds a worker unless one is idle or still starting. */
  #reinforce(program: Program): void {
    const threads = this.#threadsFor(program)
    for (const thread of threads) thread.learn(program)
    if (threads.every((thread) => thread.canRun(program) && thread.load > 0)) this.#startThread(program)
  }
}

/** All the streams of a process draw on the same workers. */
export const pool = new Pool()

function hasRoom(thread: Thread): boolean {
  return thread.load < MOST_TASKS_EACH
}
